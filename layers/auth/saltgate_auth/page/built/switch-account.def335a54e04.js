/*! Built from saltgate's page. Licences: ./NOTICES.c5a919b964f0.txt */
import{U as o,a3 as r,a2 as s,W as a}from"./page.874695fd1ce7.js";function e(t,{account:c,follow:i}){return o("switchQuestion",a("switchLead",{account:c}),r(s(a("switchSubmit"),()=>t.attempt(i),"primary"),s(a("stayLoggedIn"),()=>t.attempt(t.proceed))))}export{e as default};
