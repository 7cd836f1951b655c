/*! Built from saltgate's page. Licences: ./NOTICES.c5a919b964f0.txt */
import{a2 as o,W as r,_ as s,a0 as a}from"./page.4f4c5c08ae51.js";function e(t,{account:c,follow:i}){return o("switchQuestion",a("switchLead",{account:c}),r(s(a("switchSubmit"),()=>t.attempt(i),"primary"),s(a("stayLoggedIn"),()=>t.attempt(t.proceed))))}export{e as default};
