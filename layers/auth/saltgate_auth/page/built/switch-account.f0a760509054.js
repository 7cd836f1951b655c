/*! Built from saltgate's page. Licences: ./NOTICES.c5a919b964f0.txt */
import{H as o,W as r,U as a,M as s}from"./page.9f7e44489192.js";function e(t,{account:c,follow:i}){return o("switchQuestion",s("switchLead",{account:c}),r(a(s("switchSubmit"),()=>t.attempt(i),"primary"),a(s("stayLoggedIn"),()=>t.attempt(t.proceed))))}export{e as default};
